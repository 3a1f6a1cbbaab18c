(* The alarm holds the step until an edge acknowledges it, and returns if its cause stays.
   Trace: by hand, from the manual. *)
PROGRAM main
VAR go, done, fault, ack, motor : BOOL; END_VAR
  INITIAL_STEP Idle: END_STEP
  TRANSITION FROM Idle TO Run := go; END_TRANSITION
  STEP Run: SUPERVISION := fault; ACKNOWLEDGE := ack; motor(N); END_STEP
  TRANSITION FROM Run TO Idle := done; END_TRANSITION
END_PROGRAM
