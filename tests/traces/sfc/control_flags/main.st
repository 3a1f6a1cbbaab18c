(* SFCPause, SFCInit and SFCReset in turn. Trace: by hand, from the manual. *)
PROGRAM main
VAR SFCInit, SFCReset, SFCPause, a_on, kept : BOOL; runs : INT; END_VAR
  INITIAL_STEP A: a_on(N); END_STEP
  TRANSITION FROM A TO B := TRUE; END_TRANSITION
  STEP B: kept(S); Count(N); END_STEP
  TRANSITION FROM B TO C := TRUE; END_TRANSITION
  STEP C: END_STEP
  ACTION Count: runs := runs + 1; END_ACTION
END_PROGRAM
