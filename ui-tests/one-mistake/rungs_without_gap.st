PROGRAM main
VAR a, b, c, d, x, y : BOOL; n : INT; END_VAR
LADDER
  |--[ a ]--+--( x )--|
  |--[ b ]--+
  |--[ c ]--+--( y )--| (* ERROR E503 *)
  |--[ d ]--+
END_LADDER
END_PROGRAM
