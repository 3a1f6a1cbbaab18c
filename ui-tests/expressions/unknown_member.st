PROGRAM main
VAR run : BOOL; delay : TON; END_VAR
  run := delay.Done; (* ERROR E103 *)
END_PROGRAM
