PROGRAM main
VAR
  pressure : INT;
  alarm : BOOL;
END_VAR
  pressure := pressure + 1;
  alarm := presure > 80; (* ERROR E101 *)
  pressure := pressure MOD 100;
END_PROGRAM
