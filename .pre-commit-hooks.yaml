- id: maxrail-check
  name: maxrail check
  description: Fail if a timetable is unstable, has conflicts or misses a threshold.
  entry: maxrail check
  language: python
  # Other YAML files are not networks. Set `files` to say where yours are.
  files: (^|/)(net\.ya?ml|(networks|timetables)/.*\.ya?ml)$
  require_serial: true
