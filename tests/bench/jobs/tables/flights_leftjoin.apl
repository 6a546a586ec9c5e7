⍝ Three left joins by the standard module, written as CSV. The keys are unique on the right.
:Import 'std' :As S
F←'date:date' 'flight:number' 'carrier:text' 'tailnum:text' 'origin:text' 'dest:text' 'delay?:number' 'distance:number' ⎕TABLE ⎕READ ⎕ARG[1]
AIRLINES←'carrier:text' 'airline:text' ⎕TABLE ⎕READ ⎕ARG[2]
PLANES←'tailnum:text' 'maker:text' 'seats:number' ⎕TABLE ⎕READ ⎕ARG[3]
PORTS←'dest:text' 'airport:text' 'lat:number' ⎕TABLE ⎕READ ⎕ARG[4]
A←(F.carrier S.LEFTJOIN AIRLINES.carrier).right
P←(F.tailnum S.LEFTJOIN PLANES.tailnum).right
D←(F.dest S.LEFTJOIN PORTS.dest).right
⎕TOCSV ⍉(
  date:F.date ⋄ flight:F.flight ⋄ carrier:F.carrier ⋄ tailnum:F.tailnum ⋄ origin:F.origin ⋄ dest:F.dest
  delay?:F.delay ⋄ distance:F.distance
  airline?:AIRLINES.airline[A] ⋄ maker?:PLANES.maker[P] ⋄ seats?:PLANES.seats[P]
  airport?:PORTS.airport[D] ⋄ lat?:PORTS.lat[D]
)
