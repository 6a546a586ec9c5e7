V←1 0
T←÷V ⋄ T←0
