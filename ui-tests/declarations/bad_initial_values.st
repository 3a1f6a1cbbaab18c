PROGRAM main
VAR
  row : ARRAY[1..2] OF INT := [1, 2, 3]; (* ERROR E110 *)
  n : INT := [1]; (* ERROR E110 *)
END_VAR
END_PROGRAM
