(* An action with IF needs its step and its condition. Trace: by hand, from the manual. *)
PROGRAM main
VAR go, c, lamp, kept, late : BOOL; runs : INT; END_VAR
  INITIAL_STEP Idle: kept(R) IF NOT c; END_STEP
  TRANSITION FROM Idle TO Work := go; END_TRANSITION
  STEP Work: lamp(N) IF c; kept(S) IF c; late(D, T#20ms) IF c; Count(N) IF NOT c; END_STEP
  TRANSITION FROM Work TO Idle := NOT go; END_TRANSITION
  ACTION Count: runs := runs + 1; END_ACTION
END_PROGRAM
