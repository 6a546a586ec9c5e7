L:L←1
