(* The middle contact carries power only from left to right. Trace: Boolean algebra,
   y = a·b + (a·e + c)·d. *)
PROGRAM main
VAR a, b, c, d, e, y : BOOL; END_VAR
LADDER
  |--[ a ]--+--[ b ]------------+--( y )--|
  |         +--[ e ]--+         |
  |                   |         |
  |--[ c ]------------+--[ d ]--+
END_LADDER
END_PROGRAM
