(* What BCD cannot hold gives 0, with ENO FALSE. Trace: by hand, from the library's page. *)
PROGRAM main
VAR packed, encoded : WORD; number : INT; decoded : UINT; read, written : BOOL; END_VAR
  decoded := WORD_BCD_TO_UINT(IN := packed, ENO => read);
  encoded := INT_TO_BCD(IN := number, ENO => written);
END_PROGRAM
