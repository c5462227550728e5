"use strict";

function sortAndFilter(holder) {
  const body = holder.querySelector("tbody");
  const headers = [...holder.querySelectorAll("th")];
  const onPaper = body.querySelectorAll("tr:not(.screen-only)").length;
  const collator = new Intl.Collator(undefined, { numeric: true });
  headers.forEach((header, column) => {
    header.querySelector("button").addEventListener("click", () => {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      const text = (row) => row.cells[column].textContent;
      const compare = (a, b) => {
        const [x, y] = [a, b].map((cell) => Number(cell.replace(/%$/, "")));
        // A dash stands for no figure, and goes last either way.
        if (a === "-" || b === "-") return (a === "-") - (b === "-");
        return sign * (Number.isNaN(x - y) ? collator.compare(a, b) : x - y);
      };
      body.append(...[...body.rows].sort((a, b) => compare(text(a), text(b))));
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      [...body.rows].forEach((row, n) => row.classList.toggle("screen-only", n >= onPaper));
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    });
  });
  holder.querySelector("input")?.addEventListener("input", ({ target }) => {
    const wanted = target.value.toLowerCase().split(/\s+/);
    const rows = [...body.rows];
    for (const row of rows) {
      const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
      row.hidden = !wanted.every((word) => text.includes(word));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    holder.classList.toggle("filtered", shown < rows.length);
    holder.querySelector("output").textContent = `${shown} of ${rows.length} rows`;
  });
}

function nameOnHoverAndKeys(drawing) {
  const tip = document.getElementById("tip");
  let current = null;
  function name(element, x, y) {
    current?.classList.remove("named");
    current = element;
    tip.hidden = !element;
    if (!element) return;
    element.classList.add("named");
    tip.textContent = element.dataset.name;
    tip.style.left = `${Math.max(4, Math.min(x + 12, innerWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${Math.max(4, Math.min(y + 14, innerHeight - tip.offsetHeight - 8))}px`;
  }
  const point = (event) => name(event.target.closest("[data-name]"), event.clientX, event.clientY);
  drawing.addEventListener("pointermove", point);
  drawing.addEventListener("click", point);
  drawing.addEventListener("mouseleave", () => name(null));
  drawing.addEventListener("blur", () => name(null));
  drawing.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    const items = [...drawing.querySelectorAll("[data-name]")];
    if (event.key === "Escape") name(null);
    if (!step || !items.length) return;
    event.preventDefault();
    const next = items.at(current ? (items.indexOf(current) + step) % items.length : 0);
    const box = next.getBoundingClientRect();
    name(next, box.x + box.width / 2, box.y + box.height / 2);
  });
}

function spreadOverMap(data) {
  const slider = document.getElementById("time");
  const [lateLayer, reachedLayer] = ["late", "reached"].map((id) => document.getElementById(id));
  function draw(layer, tag, attributes) {
    const element = layer.appendChild(document.createElementNS(layer.namespaceURI, tag));
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return element;
  }
  function show(now) {
    const [hours, minutes] = [Math.floor(Math.abs(now) / 60), Math.abs(now) % 60];
    const clock = `${now < 0 ? "-" : ""}${hours}:${String(minutes).padStart(2, "0")}`;
    const reached = new Set();
    const late = [];
    lateLayer.replaceChildren();
    reachedLayer.replaceChildren();
    for (const [leaves, arrives, from, to, delay, train] of data.moves) {
      if (leaves <= now) reached.add(from);
      if (now < leaves || now >= arrives) continue;
      const [start, end] = [data.places[from], data.places[to]];
      const where = from === to ? `at ${start.name}` : `before ${end.name}`;
      const text = `${data.trains[train]}, ${delay} min late ${where}`;
      late.push(text);
      if (!start.at || !end.at) continue;
      const share = (now - leaves) / (arrives - leaves);
      const [cx, cy] = start.at.map((value, axis) => value + (end.at[axis] - value) * share);
      const r = Math.min(10 + Math.sqrt(delay), 16);
      draw(lateLayer, "circle", { class: "late", cx, cy, r, "data-name": text });
      draw(lateLayer, "text", { class: "middle", x: cx, y: cy }).textContent =
        delay < 10 ? Number(delay.toFixed(1)) : Math.round(delay);
    }
    for (const { at } of [...reached].map((place) => data.places[place])) {
      if (at) draw(reachedLayer, "circle", { class: "reached", cx: at[0], cy: at[1], r: 9 });
    }
    const more = late.length > 4 ? `; and ${late.length - 4} more` : "";
    document.getElementById("late-now").textContent = late.length
      ? `At ${clock}: ${late.slice(0, 4).join("; ")}${more}.`
      : `At ${clock}: no train is late.`;
    document.getElementById("clock").textContent = clock;
    slider.setAttribute("aria-valuetext", clock);
  }
  slider.addEventListener("input", () => show(slider.valueAsNumber));
  // Paper has no slider, so it shows everywhere that the delay gets to.
  addEventListener("beforeprint", () => show(data.end));
  addEventListener("afterprint", () => show(slider.valueAsNumber));
  show(slider.valueAsNumber);
}

document.querySelectorAll(".table").forEach(sortAndFilter);
document.querySelectorAll(".drawing").forEach(nameOnHoverAndKeys);
const spreading = document.getElementById("spreading");
if (spreading) spreadOverMap(JSON.parse(spreading.textContent));
