PROGRAM main
VAR
  mode : INT;
  speed : INT;
END_VAR
  CASE mode OF
    0: speed := 0;
    1: speed := 400;
    2: speed := 900;
    1: speed := 1500; (* ERROR E402 *)
  END_CASE;
END_PROGRAM
