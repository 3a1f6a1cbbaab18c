(* Two spellings of a bit are one action, and a box can bind a reference. Trace: by hand. *)
PROGRAM main
VAR w : WORD; n : INT; r : REFERENCE TO INT; END_VAR
  INITIAL_STEP A: w.0(N); Count(N); END_STEP
  TRANSITION FROM A TO B := n = 2; END_TRANSITION
  STEP B: END_STEP
  TRANSITION FROM B TO C := %MW0.%X3; END_TRANSITION
  STEP C: w.%X0(N); END_STEP
  ACTION Count:
  LADDER
    |--[ r REF= n; r := r + 1 ]--(S %MW0.%X3 )--|
  END_LADDER
  END_ACTION
END_PROGRAM
