PROGRAM main
VAR a, b, c : BOOL; n : INT; END_VAR
  INITIAL_STEP One:
    a(X); (* ERROR E505 *)
    b(D); (* ERROR E505 *)
    c(S, T#1s); (* ERROR E505 *)
    n := 1; (* ERROR E505 *)
  END_STEP
END_PROGRAM
