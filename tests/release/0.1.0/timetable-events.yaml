# This timetable repeats every 30 min, and every departure has 5.67 min to spare.
maxrail: 1
name: Two circuits
period: 30
events:
  a: {time: 1}
  b: {time: 40s}
  c: {time: 20s}
  d: {time: 0}
  e: {time: 0}
  f: {time: 0}
  g: {time: 4m40s}
  h: {time: 9m20s}
  i: {time: 14}
  j: {time: 18m40s}
  k: {time: 23m20s}
processes:
  - {from: a, to: b, min: 54, tokens: 2}
  - {from: b, to: c, min: 54, tokens: 2}
  - {from: c, to: d, min: 54, tokens: 2}
  - {from: d, to: e, min: 54, tokens: 2, kind: transfer}
  - {from: e, to: f, min: 54, tokens: 2}
  - {from: f, to: a, min: 55, tokens: 2}
  - {from: d, to: g, min: 29, tokens: 1}
  - {from: g, to: h, min: 29, tokens: 1}
  - {from: h, to: i, min: 29, tokens: 1}
  - {from: i, to: j, min: 29, tokens: 1}
  - {from: j, to: k, min: 29, tokens: 1}
  - {from: k, to: a, min: 32, tokens: 2}
