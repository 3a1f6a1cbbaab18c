PROGRAM main
VAR x : REAL; s : STRING[4]; END_VAR
  x := -x ** 2; (* WARNING W101 *)
  x := 1 / 4; (* WARNING W102 *)
  s := 'stopped'; (* WARNING W103 *)
END_PROGRAM
