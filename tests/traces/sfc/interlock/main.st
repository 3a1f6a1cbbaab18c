(* An interlock holds back its step's actions, but no reset, and not the transition.
   Trace: by hand, from the manual. *)
PROGRAM main
VAR go, guard, motor, kept, horn : BOOL; END_VAR
  INITIAL_STEP Idle: horn(S); kept(R); END_STEP
  TRANSITION FROM Idle TO Run := go; END_TRANSITION
  STEP Run: INTERLOCK := guard; motor(N); kept(S); horn(R); END_STEP
  TRANSITION FROM Run TO Idle := NOT go; END_TRANSITION
END_PROGRAM
