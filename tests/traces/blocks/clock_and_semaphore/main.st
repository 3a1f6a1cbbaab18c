(* RTC is set by a rising IN only, and runs over midnight. In SEMA a claim wins.
   Trace: by hand, from the library's page. *)
PROGRAM main
VAR set, claim, release : BOOL; clock : RTC; lock : SEMA; now : TIME; END_VAR
  clock(IN := set, PDT := DT#2023-12-31-23:59:59.99);
  lock(CLAIM := claim, RELEASE := release);
  now := TIME();
END_PROGRAM
