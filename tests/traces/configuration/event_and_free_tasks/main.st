(* A SINGLE task runs on a rising edge, in the cycle after a program raises it. While SINGLE is
   TRUE an interval does not count. A task with neither runs in every cycle, and a program with no
   task after all tasks. `order` has a digit for each run. Trace: by hand, from the language's page. *)
PROGRAM Mark
VAR_INPUT digit : DINT; END_VAR
  order := order * 10 + digit;
END_PROGRAM
PROGRAM Finish
  last_order := order;
  order := 0;
  alarm := request;
END_PROGRAM
CONFIGURATION Plant
  VAR_GLOBAL request, alarm : BOOL; order, last_order : DINT; END_VAR
  RESOURCE Cpu ON PLC
    TASK Free(PRIORITY := 3);
    TASK Cyclic(INTERVAL := T#10ms, PRIORITY := 2);
    TASK Mixed(SINGLE := alarm, INTERVAL := T#20ms, PRIORITY := 1);
    TASK Event(SINGLE := alarm, PRIORITY := 0);
    PROGRAM tidy : Finish;
    PROGRAM fourth WITH Free : Mark(digit := 4);
    PROGRAM third WITH Cyclic : Mark(digit := 3);
    PROGRAM second WITH Mixed : Mark(digit := 2);
    PROGRAM first WITH Event : Mark(digit := 1);
  END_RESOURCE
END_CONFIGURATION
