V←⍳3 ⋄ I←0
MORE:V[I←I+1]←0 ⋄ →MORE
