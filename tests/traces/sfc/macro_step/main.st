(* A macro-step is active while a step inside it is, and is left only from its exit step.
   Trace: by hand, from the rules of IEC 60848. *)
PROGRAM main
VAR go, leave, next, busy, inner : BOOL; END_VAR
  INITIAL_STEP Idle: END_STEP
  TRANSITION FROM Idle TO Wash := go; END_TRANSITION
  MACRO_STEP Wash:
    ENTRY_STEP Soak: busy(N); END_STEP
    TRANSITION FROM Soak TO Rinse := next; END_TRANSITION
    MACRO_STEP Rinse:
      ENTRY_STEP Spray: inner(N); END_STEP
      TRANSITION FROM Spray TO Drip := TRUE; END_TRANSITION
      EXIT_STEP Drip: END_STEP
    END_MACRO_STEP
    TRANSITION FROM Rinse TO Done := TRUE; END_TRANSITION
    EXIT_STEP Done: END_STEP
  END_MACRO_STEP
  TRANSITION FROM Wash TO Idle := leave; END_TRANSITION
END_PROGRAM
