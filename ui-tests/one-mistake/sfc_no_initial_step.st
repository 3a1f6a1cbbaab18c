PROGRAM main VAR start, lamp, motor : BOOL; END_VAR STEP Idle: lamp(N); END_STEP (* ERROR E504 *)
  STEP Running: motor(N); END_STEP
  TRANSITION FROM Idle TO Running := start; END_TRANSITION
  TRANSITION FROM Running TO Idle := NOT start; END_TRANSITION
END_PROGRAM
