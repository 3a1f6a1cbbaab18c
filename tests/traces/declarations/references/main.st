(* A reference stands for its target, and one that is not bound can be tested and passed on.
   Trace: by hand. *)
FUNCTION Valid : BOOL
VAR_INPUT r : REFERENCE TO INT; END_VAR
  Valid := __ISVALIDREF(r);
END_FUNCTION
FUNCTION_BLOCK Adder
VAR_INPUT total : REFERENCE TO INT; END_VAR
VAR_OUTPUT positive : BOOL; END_VAR
  positive := __ISVALIDREF(total) AND_THEN total > 0;
  IF positive THEN total := total + 10; END_IF;
END_FUNCTION_BLOCK
PROGRAM main
VAR bind, valid_now : BOOL; n : INT := 1; r : REFERENCE TO INT; q : REF_TO INT; adder : Adder; ref : INT; END_VAR
  IF bind THEN r REF= n; q := REF(r); q^ := q^ * 2; ELSE r REF= 0; q := NULL; END_IF;
  valid_now := Valid(r) AND q <> NULL AND ref = 0;
  adder(total := r);
END_PROGRAM
