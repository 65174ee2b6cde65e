-- Files of histograms, for the specs and as the fuzzers' seeds.
local histograms = {}

-- All hold 1, 3 and 4 parts, with errors of 1, 2 and 2, in the bins between 0, 1, 2 and 4.
histograms.yoda = {
  yoda1 = [[
BEGIN YODA_HISTO1D_V2 /A/x
Path: /A/x
Title: a title
  that goes on
---
Total	Total	8	8	0	0	8
Underflow	Underflow	0	0	0	0	0
Overflow	Overflow	0	0	0	0	0
0	1	1	1	0	0	1
1	2	3	4	0	0	3
2	4	4	4	0	0	4
END YODA_HISTO1D
]],
  yoda2 = [[
BEGIN YODA_HISTO1D_V3 /A/x
---
Edges(A1): [0.0e+00, 1.0e+00, 2.0e+00, 4.0e+00]
0	0	0	0	0
1	1	0	0	1
3	4	0	0	3
4	4	0	0	4
0	0	0	0	0
END YODA_HISTO1D_V3
]],
  estimate = [[
BEGIN YODA_ESTIMATE1D_V3 /A/x
---
Edges(A1): [0, 1, 2, 4]
ErrorLabels: ["stat", "sys"]
nan	---	---	---	---
1	-1	1	---	---
3	-1.2	1.2	-1.6	1.6
2	---	---	-0.5	1.5
nan	---	---	---	---
END YODA_ESTIMATE1D_V3
]],
  scatter = [[
# BEGIN YODA_SCATTER2D /A/x
Path=/A/x
0.5	0.5	0.5	1	1	1
1.25	0.25	0.75	3	2	2
3	1	1	2	1	1
# END YODA_SCATTER2D
]],
}

histograms.plain = {
  counts = "# low high count error\n0 1 1 1\n1 2 3 2\n2 4 4 2\n",
  probabilities = "2\t4\t0.5\t0.25\n0\t1\t0.125\t0.125\n1\t2\t0.375\t0.25\n",
  density = "\u{feff}Title\r\n0;1;0,125;0,125\r\n;;\r\n1;2;0,375;0,25\r\n2;4;0,25;0,125\r\n",
  sides = "x_min,x_max,N,err_low,err_high\n0,1,1,1,1\n1,2,3,1,3\n2,4,4,-2,2\n",
  total = "lo hi events stat total_err\n0 1 1 0.6 1\n1 2 3 1 2\n2 4 4 1 2\n",
}

histograms.hepdata = {
  csv = '#: name: Table 1\nx,x LOW,x HIGH,"dN/dx, all",stat +,stat -\n'
    .. "0.5,0,1,1,1,-1\n1.5,1,2,3,2,-2\n3,2,4,2,50%,-50%\n",
  early_csv = "#: description: jets with 1 2 3 tracks,\nor 4 5 6 7\n#: data_file: a.yaml\n"
    .. "'PT IN GEV LOW','PT IN GEV HIGH','SIG IN PB','stat +','stat -'\n"
    .. "0,1,1,1,1\n1,2,3,2,2\n2,4,4,'50%','50%'\n",
  yaml = [[
dependent_variables:
- header: {name: N, units: 1/GEV}
  values:
  - {value: 1, errors: [&one {symerror: 100%}]}
  - value: '3'
    errors:
    - {label: stat, symerror: 1.2}
    - {label: sys, asymerror: {plus: -1.6, minus: 1.6}}
  - value: 2.0e+0
    errors: [{label: stat, symerror: 0.3}, {label: Total, asymerror: {plus: 2, minus: ''}}]
independent_variables:
- header: {name: SQRT(S), units: GEV}
  values: [&energy {value: 13000}, *energy, *energy]
- header: {name: PT, units: GEV}
  values: [{low: 0, high: 1}, {low: 1, high: 2, value: 1.4}, {low: 2, high: 4}]
]],
  json = [[
{"name": "Table \ud835\udc65", "x_count": 1, "qualifiers": {},
 "headers": [{"colspan": 1, "name": "x"}, {"colspan": 1, "name": "$\\frac{dN}{dx}$"}],
 "values": [
  {"x": [{"low": "0", "high": "1"}], "y": [{"value": "1", "errors": [{"symerror": "1"}]}]},
  {"x": [{"low": 1, "high": 2}], "y": [{"value": 3, "errors": [{"symerror": 2}]}]},
  {"x": [{"low": "2", "high": "4"}], "y": [{"value": "2",
    "errors": [{"label": "a\/b", "asymerror": {"plus": "25%", "minus": "-1.5"}}]}]}]}
]],
}

-- One table in each of HEPData's forms: two variables of one name, which a qualifier tells apart.
-- The quark has 1 and 3 parts, and the gluon 3 and 1, between 0, 1 and 3.
histograms.pairs = {
  blocks = [[
#: name: Table 2
#: SQRT(S) [GeV],,,13000
#: JET,,,quark
z_max,z_max LOW,z_max HIGH,SIG [pb],error +,error -
0.5,0,1,1,0.1,-0.1
2,1,3,3,0.2,-0.2

#: SQRT(S) [GeV],,,13000
#: JET,,,gluon
z_max,z_max LOW,z_max HIGH,SIG [pb],error +,error -
0.5,0,1,3,0.4,-0.4
2,1,3,1,0.8,-0.8
]],
  packed = [[
#: name: Table 2
#: SQRT(S) [GeV],,,13000,,,13000
#: JET,,,quark,,,gluon
z_max,z_max LOW,z_max HIGH,SIG [pb],error +,error -,SIG [pb],error +,error -
0.5,0,1,1,0.1,-0.1,3,0.4,-0.4
2,1,3,3,0.2,-0.2,1,0.8,-0.8
]],
  yaml = [[
---
comment: the whole record in 1 2 3 file
---
name: Table 2
independent_variables:
- {header: {name: z_max}, values: [{low: 0, high: 1}, {low: 1, high: 3}]}
dependent_variables:
- header: &heading {name: SIG, units: pb}
  qualifiers: [&energy {name: SQRT(S), units: GeV, value: 13000}, {name: JET, value: quark}]
  values: [{value: 1, errors: [{symerror: 0.1}]}, {value: 3, errors: [{symerror: 0.2}]}]
- header: *heading
  qualifiers: [*energy, {name: JET, value: gluon}]
  values: [{value: 3, errors: [{symerror: 0.4}]}, {value: 1, errors: [{symerror: 0.8}]}]
]],
  json = [[
{"name":"Table 2","headers":[{"colspan":1,"name":"z_max"},{"colspan":2,"name":"SIG [pb]"}],
"qualifiers":{"SQRT(S)":[{"type":"SQRT(S)","value":"13000 GeV","colspan":2,"group":0}],
"JET":[{"type":"JET","value":"quark","colspan":1,"group":0},
{"type":"JET","value":"gluon","colspan":1,"group":1}]},
"values":[{"x":[{"low":"0","high":"1"}],"y":[{"value":"1","errors":[{"symerror":"0.1"}]},
{"value":"3","errors":[{"symerror":"0.4"}]}]},
{"x":[{"low":"1","high":"3"}],"y":[{"value":"3","errors":[{"symerror":"0.2"}]},
{"value":"1","errors":[{"symerror":"0.8"}]}]}]}
]],
}

histograms.fractions = [[
low	high	pt	g	u	ubar	d
100	200	130	0.7	0.15	0.05	0.1
200	400	260	0.5	0.3	0.05	0.15
]]

return histograms
