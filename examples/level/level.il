(* Two-point level control: the pump starts below 20 % and stops above 80 %.
   The alarm comes when it has run for 5 s. *)
PROGRAM Level
  VAR_INPUT raw : INT; manual_stop : BOOL; END_VAR
  VAR_OUTPUT percent : INT; pump, alarm : BOOL; END_VAR
  VAR too_long : TON; END_VAR

  LD    raw           (* 0 to 1000 *)
  DIV   10
  MIN   100
  ST    percent
  LT    20
  S     pump

  LD    manual_stop
  OR(   percent
  GT    80
  )
  R     pump

  CAL   too_long(IN := pump, PT := T#5s)
  LD    too_long.Q
  ST    alarm
END_PROGRAM
