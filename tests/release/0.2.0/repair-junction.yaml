period: 60
lines:
  Main: {return: none, stops: [{at: West, dep: 8:00}, {at: Fork, pass: 8:10}, {at: East, arr: 8:20}]}
  Branch: {return: none, stops: [{at: Hill, dep: 8:01}, {at: Fork, pass: 8:13, run: 10}, {at: West, arr: 8:23}]}
junctions:
  - {at: Fork, moves: [{from: West, to: East}, {from: Hill, to: West}], clear: 3}
