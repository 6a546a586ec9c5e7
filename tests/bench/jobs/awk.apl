⍝ awk '$9 == 404 && $10 > 80000 { print $1, $7 }'
F←' ' ⎕SPLIT ⎕LINES ⎕ARG[1]
F←((404=⎕NUM F[;9])∧80000<⎕NUM F[;10])⌿F
F[;1],' ',F[;7]
