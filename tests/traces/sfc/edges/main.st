(* An edge is seen only in its own scan, so one that comes before its step is lost.
   Trace: by hand, from the rules of IEC 60848. *)
PROGRAM main
VAR button, arm : BOOL; END_VAR
  INITIAL_STEP Idle: END_STEP
  TRANSITION FROM Idle TO Off := arm; END_TRANSITION
  STEP Off: END_STEP
  TRANSITION FROM Off TO Lit := R_EDGE(button); END_TRANSITION
  STEP Lit: END_STEP
  TRANSITION FROM Lit TO Off := F_EDGE(button OR arm); END_TRANSITION
END_PROGRAM
