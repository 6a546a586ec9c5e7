⍝ Three left joins by the standard module, written as CSV.
:Import 'std' :As S
F←'date:text' 'flight:number' 'carrier:text' 'tailnum:text' 'origin:text' 'dest:text' 'delay?:number' 'distance:number' ⎕TABLE ⎕READ ⎕ARG[1]
AIRLINES←'carrier:text' 'airline:text' ⎕TABLE ⎕READ ⎕ARG[2]
PLANES←'tailnum:text' 'maker:text' 'seats:number' ⎕TABLE ⎕READ ⎕ARG[3]
PORTS←'dest:text' 'airport:text' 'lat:number' ⎕TABLE ⎕READ ⎕ARG[4]
J←F.carrier S.LEFTJOIN AIRLINES.carrier
F←F[J.left] ⋄ F.airline←AIRLINES.airline[J.right]
J←F.tailnum S.LEFTJOIN PLANES.tailnum
F←F[J.left] ⋄ F.maker←PLANES.maker[J.right] ⋄ F.seats←PLANES.seats[J.right]
J←F.dest S.LEFTJOIN PORTS.dest
F←F[J.left] ⋄ F.airport←PORTS.airport[J.right] ⋄ F.lat←PORTS.lat[J.right]
⎕TOCSV F
