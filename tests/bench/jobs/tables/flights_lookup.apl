⍝ Three left joins on keys that are unique on the right, written as CSV.
F←'date:text' 'flight:number' 'carrier:text' 'tailnum:text' 'origin:text' 'dest:text' 'delay?:number' 'distance:number' ⎕TABLE ⎕READ ⎕ARG[1]
AIRLINES←'carrier:text' 'airline:text' ⎕TABLE ⎕READ ⎕ARG[2]
PLANES←'tailnum:text' 'maker:text' 'seats:number' ⎕TABLE ⎕READ ⎕ARG[3]
PORTS←'dest:text' 'airport:text' 'lat:number' ⎕TABLE ⎕READ ⎕ARG[4]
LOOKUP←{AT←⍺⍳{1}⍵ ⋄ (AT≤≢⍺)↑⍪AT}
A←AIRLINES.carrier LOOKUP F.carrier ⋄ P←PLANES.tailnum LOOKUP F.tailnum ⋄ D←PORTS.dest LOOKUP F.dest
⎕TOCSV ⍉(
  date:F.date ⋄ flight:F.flight ⋄ carrier:F.carrier ⋄ tailnum:F.tailnum ⋄ origin:F.origin ⋄ dest:F.dest
  delay?:F.delay ⋄ distance:F.distance
  airline?:AIRLINES.airline[A] ⋄ maker?:PLANES.maker[P] ⋄ seats?:PLANES.seats[P]
  airport?:PORTS.airport[D] ⋄ lat?:PORTS.lat[D]
)
