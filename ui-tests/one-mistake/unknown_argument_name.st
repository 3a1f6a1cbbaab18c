PROGRAM main
VAR
  delay : TON;
  start : BOOL;
  ready : BOOL;
END_VAR
  start := TRUE;
  delay(IN := start, PV := T#2s); (* ERROR E303 *)
  ready := delay.Q;
END_PROGRAM
