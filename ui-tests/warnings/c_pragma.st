PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  {{ printf("hello"); }} (* WARNING W002 *)
END_PROGRAM
