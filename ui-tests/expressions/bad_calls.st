PROGRAM main
VAR n : INT; run : BOOL; delay : TON; END_VAR
  n(); (* ERROR E301 *)
  TON(IN := run); (* ERROR E207 *)
  delay(Q := run); (* ERROR E304 *)
  delay(IN := run, PT := 500); (* ERROR E201 *)
END_PROGRAM
