(* Each typed counter is loaded one short of its limit and given two pulses: it stops at the limit.
   CTU counts on past PV, and two edges at once cancel. Trace: by hand. *)
PROGRAM main
VAR
  pulse, load : BOOL; past : CTU; both : CTUD;
  up_int : CTUD_INT; down_int : CTD_INT;
  up_dint : CTUD_DINT; down_dint : CTD_DINT;
  up_lint : CTUD_LINT; down_lint : CTD_LINT;
  up_uint : CTUD_UINT; down_uint : CTD_UINT;
  up_udint : CTUD_UDINT; down_udint : CTD_UDINT;
  up_ulint : CTUD_ULINT; down_ulint : CTD_ULINT;
END_VAR
  up_int(CU := pulse, LD := load, PV := 32766);
  down_int(CD := pulse, LD := load, PV := -32767);
  up_dint(CU := pulse, LD := load, PV := 2147483646);
  down_dint(CD := pulse, LD := load, PV := -2147483647);
  up_lint(CU := pulse, LD := load, PV := 9223372036854775806);
  down_lint(CD := pulse, LD := load, PV := -9223372036854775807);
  up_uint(CU := pulse, LD := load, PV := 65534);
  down_uint(CD := pulse, LD := load, PV := 1);
  up_udint(CU := pulse, LD := load, PV := 4294967294);
  down_udint(CD := pulse, LD := load, PV := 1);
  up_ulint(CU := pulse, LD := load, PV := 18446744073709551614);
  down_ulint(CD := pulse, LD := load, PV := 1);
  past(CU := pulse, PV := 1);
  both(CU := pulse, CD := pulse, LD := load, PV := 5);
END_PROGRAM
