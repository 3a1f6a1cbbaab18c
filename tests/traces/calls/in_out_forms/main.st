(* An in-out is the caller's variable, also when it is passed on or given twice. Assigning it from
   outside gives the block a copy. Trace: by hand, from the language's page. *)
FUNCTION AddBoth
VAR_IN_OUT a, b : INT; END_VAR
  a := a + 1;
  b := b + 10;
END_FUNCTION
FUNCTION_BLOCK Bump
VAR_IN_OUT n : INT; END_VAR
  AddBoth(n, n);
END_FUNCTION_BLOCK
PROGRAM main
VAR lent, copied : INT := 100; by_call, by_copy : Bump; inside : INT; END_VAR
  by_call(n := lent);
  by_copy.n := copied;
  by_copy();
  inside := by_copy.n;
END_PROGRAM
