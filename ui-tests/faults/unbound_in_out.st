// plcc sim --cycles 5
FUNCTION_BLOCK Bump
VAR_IN_OUT n : INT; END_VAR
  n := n + 1;
END_FUNCTION_BLOCK
PROGRAM main
VAR n : INT; b : Bump; END_VAR
  n := b.n; (* FAULT *)
  b(n := n);
END_PROGRAM
