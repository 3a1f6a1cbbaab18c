PROGRAM main
VAR n : INT; END_VAR
  (* old (* code *) (* WARNING W001 *)
  n := 1;
END_PROGRAM
