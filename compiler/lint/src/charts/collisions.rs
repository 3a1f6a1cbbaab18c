//! Steps that get a second token.

use plcc_source::{Code, Diagnostic};

use super::explore::{Collision, Exploration};
use super::net::Net;
use super::trace;

pub fn warning(net: &Net<'_>, found: &Exploration, collision: &Collision) -> Diagnostic {
    let name = net.name(collision.step);
    let message =
        format!("this can activate `{name}` while it is still active, so two tokens become one");
    let advice =
        "end parallel branches together, with `FROM (a, b)`, before any of them starts again";
    let steps = net.needed(collision.transition).chain([collision.step]);
    let way = trace::way_to(net, found, collision.situation, steps).then(&collision.fired);
    Diagnostic::new(Code::StepActivatedTwice, net.heading(collision.transition), message)
        .label(name.span, "this may hold a token already")
        .help(way.after(advice))
}
