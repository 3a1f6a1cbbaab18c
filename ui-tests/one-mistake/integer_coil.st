PROGRAM main
VAR a, b, c, d, x, y : BOOL; n : INT; END_VAR
LADDER
  |--[ a ]--( x )--|
  |--[ b ]--( n )--| (* ERROR E201 *)
END_LADDER
END_PROGRAM
