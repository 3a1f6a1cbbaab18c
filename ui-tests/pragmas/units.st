{allow W102}
FUNCTION Quarter : REAL
  Quarter := 1 / 4;
END_FUNCTION

{allow W102} FUNCTION_BLOCK Third
VAR_OUTPUT share : REAL; END_VAR
  share := 1 / 3;
END_FUNCTION_BLOCK

PROGRAM main {allow W102}
VAR_OUTPUT share : REAL; END_VAR
  share := 1 / 2; (* WARNING W102 *)
END_PROGRAM
