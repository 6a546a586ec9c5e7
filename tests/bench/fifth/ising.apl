⍝ Runs N Metropolis sweeps of a 64 by 64 Ising magnet near its critical temperature.
⎕IO←0
N←⊃⎕NUM ⎕ARG
SEED←12345
∇R←RANDOM
SEED←2147483647|48271×SEED
R←SEED÷2147483647
∇
L←64
SPIN←(L⍴L)⍴1
CHANCE←*-(2×⍳5)÷2.3
FLIPS←0 ⋄ MAGNET←L×L ⋄ ORDER←0
:For SWEEP :In ⍳N
  :For I :In ⍳L
    :For J :In ⍳L
      FIELD←SPIN[L|I-1;J]+SPIN[L|I+1;J]+SPIN[I;L|J-1]+SPIN[I;L|J+1]
      COST←FIELD×SPIN[I;J]
      :If COST≤0
      :OrIf RANDOM<CHANCE[COST]
        SPIN[I;J]←-SPIN[I;J]
        MAGNET+←2×SPIN[I;J]
        FLIPS+←1
      :EndIf
    :EndFor
  :EndFor
  ORDER+←|MAGNET
:EndFor
FLIPS,ORDER
