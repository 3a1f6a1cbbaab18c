VAR_GLOBAL
  horn AT %QX0.0 : BOOL; (* WARNING W202 *)
  direct AT %QX0.1 : BOOL;
  setting AT %QW0 : INT;
  table AT %QW10 : ARRAY[0..3] OF INT;
  remote AT %QX0.2 : BOOL;
END_VAR

FUNCTION_BLOCK Stub
VAR_OUTPUT later : BOOL; END_VAR
END_FUNCTION_BLOCK

FUNCTION Raise
VAR_IN_OUT flag : BOOL; END_VAR
  flag := TRUE;
END_FUNCTION

FUNCTION_BLOCK Drawn
VAR_OUTPUT coil : BOOL; contact : BOOL; END_VAR (* WARNING W202 *)
LADDER
  |--[ contact ]--( coil )--|
END_LADDER
END_FUNCTION_BLOCK

PROGRAM main
VAR_OUTPUT
  done : BOOL; (* WARNING W202 *)
  version : INT := 3;
  lent, bound, forced : BOOL;
END_VAR
VAR timer : TON; END_VAR
  %QX0.1 := setting > 0;
  %QW12 := 1;
  Raise(lent);
  timer(IN := TRUE, Q => bound);
END_PROGRAM

CONFIGURATION Plant
  PROGRAM line : main;
  VAR_ACCESS
    far : remote : BOOL READ_WRITE;
    force : line.forced : BOOL READ_WRITE;
  END_VAR
END_CONFIGURATION
