PROGRAM main
VAR a, b, y : BOOL; END_VAR
LADDER
  |--+--[ a ]--+--( y )--| (* ERROR E503 *)
  |  +--[ b ]---+

  |--[ a ]-- --( y )--| (* ERROR E503 *)

  |--[ a ]--( )--| (* ERROR E503 *)

  |--[ a ]==( y )--| (* ERROR E503 *)
END_LADDER
END_PROGRAM
