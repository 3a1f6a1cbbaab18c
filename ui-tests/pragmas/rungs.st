PROGRAM main
VAR_INPUT run : BOOL; END_VAR
VAR_OUTPUT a, b, c, d, e : REAL; END_VAR
LADDER
  {allow W102}
  |--[ run ]--+--[ a := 1 / 4 ]--|
  |           +--[ b := 1 / 4 ]--|
  |--[ run ]--[ c := 1 / 4 ]--| (* WARNING W102 *)

  |--[ run ]--+--[ d := 1 / 4 ]--| {allow W102}
  |           +--[ e := 1 / 4 ]--| (* WARNING W102 *)
  {allow W999} (* WARNING W002 *)
END_LADDER
END_PROGRAM
