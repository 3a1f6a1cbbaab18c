PROGRAM main
VAR_OUTPUT a, b : REAL; END_VAR
  a := 1 / 4; {allow W999, W102} (* WARNING W002 *)
  b := missing; {allow E101} (* WARNING W002 *) (* ERROR E101 *)
  {allow} (* WARNING W002 *)
  {allowance for wear}
END_PROGRAM
