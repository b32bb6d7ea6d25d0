Creator "nobody"
graph [
  # Three towns
  node [ id 0 label "Zürich" Latitude 47.37 Longitude 8.54 ]
  node [ id 1 label "Gen&#232;ve &amp; Lac" Latitude 46.2 Longitude 6.14 graphics [ x 1 ] ]
  node [ id 2 label "Bern" Latitude 46.95 Longitude 7.45 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 ]
]
