(* The counters count on past PV and 0, and stop at the limits of their type. This text is read
   once for each type, with its suffix, name and limits put in for the words between @ signs. *)

FUNCTION_BLOCK CTU@SUFFIX@
VAR_INPUT CU : BOOL R_EDGE; R : BOOL; PV : @TYPE@; END_VAR
VAR_OUTPUT Q : BOOL; CV : @TYPE@; END_VAR
  IF R THEN
    CV := 0;
  ELSIF CU AND CV < @MAX@ THEN
    CV := CV + 1;
  END_IF;
  Q := CV >= PV;
END_FUNCTION_BLOCK

FUNCTION_BLOCK CTD@SUFFIX@
VAR_INPUT CD : BOOL R_EDGE; LD : BOOL; PV : @TYPE@; END_VAR
VAR_OUTPUT Q : BOOL; CV : @TYPE@; END_VAR
  IF LD THEN
    CV := PV;
  ELSIF CD AND CV > @MIN@ THEN
    CV := CV - 1;
  END_IF;
  Q := CV <= 0;
END_FUNCTION_BLOCK

(* Two edges in one call cancel. *)
FUNCTION_BLOCK CTUD@SUFFIX@
VAR_INPUT CU, CD : BOOL R_EDGE; R, LD : BOOL; PV : @TYPE@; END_VAR
VAR_OUTPUT QU, QD : BOOL; CV : @TYPE@; END_VAR
  IF R THEN
    CV := 0;
  ELSIF LD THEN
    CV := PV;
  ELSIF CU AND NOT CD AND CV < @MAX@ THEN
    CV := CV + 1;
  ELSIF CD AND NOT CU AND CV > @MIN@ THEN
    CV := CV - 1;
  END_IF;
  QU := CV >= PV;
  QD := CV <= 0;
END_FUNCTION_BLOCK
