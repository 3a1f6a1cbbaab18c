(* The control blocks that OpenPLC programs use, with the interfaces that they have there.
   CYCLE is the time between calls, and rates are per second. *)

FUNCTION __SECONDS : REAL
VAR_INPUT span : TIME; END_VAR
  __SECONDS := LREAL_TO_REAL(TIME_TO_LREAL(span) / 1000.0);
END_FUNCTION

(* XOUT sums XIN over time while RUN. R1 holds it at X0. *)
FUNCTION_BLOCK INTEGRAL
VAR_INPUT RUN, R1 : BOOL; XIN, X0 : REAL; CYCLE : TIME; END_VAR
VAR_OUTPUT Q : BOOL; XOUT : REAL; END_VAR
  IF RUN THEN XOUT := XOUT + XIN * __SECONDS(CYCLE); END_IF;
  IF R1 THEN XOUT := X0; END_IF;
  Q := NOT R1;
END_FUNCTION_BLOCK

(* XOUT is the slope of the straight line that best fits the last four values of XIN. *)
FUNCTION_BLOCK DERIVATIVE
VAR_INPUT RUN : BOOL; XIN : REAL; CYCLE : TIME; END_VAR
VAR_OUTPUT XOUT : REAL; END_VAR
VAR newest, middle, oldest : REAL; END_VAR
  XOUT := SEL(RUN, 0.0, (3.0 * (XIN - oldest) + newest - middle) / (10.0 * __SECONDS(CYCLE)));
  oldest := SEL(RUN, XIN, middle);
  middle := SEL(RUN, XIN, newest);
  newest := XIN;
END_FUNCTION_BLOCK

(* XOUT = KP * (e + the integral of e / TR + TD * the slope of e), where e is PV - SP: a heater
   needs a negative KP. While AUTO is FALSE, XOUT is KP * X0, and it starts from there.
   A TR of 0 turns the integral off. *)
FUNCTION_BLOCK PID
VAR_INPUT AUTO : BOOL; PV, SP, X0, KP, TR, TD : REAL; CYCLE : TIME; END_VAR
VAR_OUTPUT XOUT : REAL; END_VAR
VAR deviation : REAL; sum : INTEGRAL; slope : DERIVATIVE; END_VAR
  deviation := PV - SP;
  slope(RUN := AUTO, XIN := deviation, CYCLE := CYCLE);
  sum(RUN := AUTO, XIN := deviation, CYCLE := CYCLE, R1 := NOT AUTO, X0 := TR * (X0 - deviation));
  XOUT := KP * (deviation + SEL(TR = 0.0, sum.XOUT / TR, 0.0) + slope.XOUT * TD);
END_FUNCTION_BLOCK

(* XOUT follows X0 until RUN, then goes from there to X1 in the time TR. *)
FUNCTION_BLOCK RAMP
VAR_INPUT RUN : BOOL; X0, X1 : REAL; TR, CYCLE : TIME; END_VAR
VAR_OUTPUT BUSY : BOOL; XOUT : REAL; END_VAR
VAR origin : REAL; elapsed : TIME; END_VAR
  BUSY := RUN AND elapsed < TR;
  IF BUSY THEN
    XOUT := origin + (X1 - origin) * __SECONDS(elapsed) / __SECONDS(TR);
    elapsed := elapsed + CYCLE;
  ELSIF RUN THEN
    XOUT := X1;
  ELSE
    XOUT := X0;
    origin := X0;
    elapsed := T#0s;
  END_IF;
END_FUNCTION_BLOCK

(* Q from when XIN1 is more than EPS above XIN2, until it is more than EPS below. *)
FUNCTION_BLOCK HYSTERESIS
VAR_INPUT XIN1, XIN2, EPS : REAL; END_VAR
VAR_OUTPUT Q : BOOL; END_VAR
  Q := SEL(Q, XIN1 > XIN2 + EPS, NOT (XIN1 < XIN2 - EPS));
END_FUNCTION_BLOCK
