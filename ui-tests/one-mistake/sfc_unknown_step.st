PROGRAM main
VAR
  start : BOOL;
  full : BOOL;
  inlet : BOOL;
END_VAR
  INITIAL_STEP Idle: END_STEP
  STEP Filling: inlet(N); END_STEP
  TRANSITION FROM Idle TO Filling := start; END_TRANSITION
  TRANSITION FROM Filling TO Idel := full; END_TRANSITION (* ERROR E101 *)
END_PROGRAM
