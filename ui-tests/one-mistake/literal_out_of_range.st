PROGRAM main
VAR
  duty : USINT;
  last : USINT;
END_VAR
  last := duty;
  duty := 300; (* ERROR E203 *)
  last := duty;
END_PROGRAM
