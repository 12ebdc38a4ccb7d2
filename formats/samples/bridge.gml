# A bridge: Plant to City, by North and by South.
graph [
  node [ id 0 label "Plant" ]
  node [ id 1 label "North" ]
  node [ id 2 label "South" ]
  node [ id 3 label "City" ]
  edge [ source 0 target 1 ]
  edge [ source 0 target 2 ]
  edge [ source 1 target 2 ]
  edge [ source 1 target 3 ]
  edge [ source 2 target 3 ]
]
