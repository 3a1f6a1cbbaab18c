PROGRAM main
VAR_INPUT go, SFCReset : BOOL; END_VAR
VAR_OUTPUT valve, horn, lamp, busy : BOOL; END_VAR
  INITIAL_STEP Idle: lamp(N); END_STEP
  TRANSITION FROM Idle TO Fill := go; END_TRANSITION
  STEP Fill: valve(N); horn(S); Blink(N); END_STEP
  TRANSITION FROM Fill TO Rinse := NOT go; END_TRANSITION
  STEP Rinse: Open(P); horn(R); END_STEP
  TRANSITION FROM Rinse TO Idle := Rinse.T > T#5s; END_TRANSITION
  ACTION Open:
    valve := TRUE; (* WARNING W201 *)
    busy := TRUE;
  END_ACTION
  ACTION Blink:
    lamp := Fill.T < T#1s;
    IF Fill.T > T#3s THEN horn := FALSE; END_IF; (* WARNING W201 *)
  END_ACTION
END_PROGRAM
