(* 0 for a Sunday, up to 6 for a Saturday. *)
FUNCTION DAY_OF_WEEK : USINT
VAR_INPUT IN : DATE; END_VAR
  (* 1970 began on a Thursday. The second 7 keeps earlier dates positive. *)
  DAY_OF_WEEK := LINT_TO_USINT((DATE_TO_LINT(IN) / 86400 MOD 7 + 7 + 4) MOD 7);
END_FUNCTION

(* The days from 1970 to the first of a month. Month 13 is the next January. *)
FUNCTION __MONTH_START : LINT
VAR_INPUT year, month : LINT; END_VAR
  (* Years that start in March have their leap day last, and months of 30.6 days. *)
  IF month < 3 THEN
    year := year - 1;
    month := month + 12;
  END_IF;
  __MONTH_START := 365 * year + year / 4 - year / 100 + year / 400
    + (153 * (month - 3) + 2) / 5 - 719468;
END_FUNCTION
