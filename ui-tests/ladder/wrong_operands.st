PROGRAM main
VAR a, y : BOOL; n : INT; END_VAR
LADDER
  |--[ n ]--( y )--| (* ERROR E201 *)
  |--[ a ]--( n )--| (* ERROR E201 *)
  |--[ a ]--[/ yy ]--( y )--| (* ERROR E101 *)
  |--[ a ]-->> nowhere (* ERROR E404 *)
END_LADDER
END_PROGRAM
