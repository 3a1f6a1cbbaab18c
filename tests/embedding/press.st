PROGRAM main
  VAR_INPUT divisor : INT := 1; END_VAR
  VAR_OUTPUT running : BOOL; END_VAR
  VAR ram AT %QX0.0 : BOOL; scans, share : INT; END_VAR
  scans := scans + 1;
  running := TRUE;
  ram := TRUE;
  share := 100 / divisor;
END_PROGRAM
