//! A component on standby that is tested at intervals, and repaired if the test finds it failed.

/// A history is followed through so many tests at most. One that is not steady by then has no value.
const MOST_TESTS: f64 = 1e5;

/// Rates are per hour, and times in hours.
pub(crate) struct PeriodicTest {
    rate: f64,
    rate_in_test: f64,
    repair_rate: f64,
    interval: f64,
    first_test: f64,
    /// The chance that starting a test fails it.
    on_demand: f64,
    duration: f64,
    serves_in_test: bool,
    /// The chance that a test finds a failure.
    coverage: f64,
    /// The chance that it is put back failed.
    bad_restart: f64,
}

/// The chances that it is failed unseen, and that it is under repair. Otherwise it works.
#[derive(Clone, Copy)]
struct State {
    failed: f64,
    in_repair: f64,
}

/// The chance of an event in a time, at a constant rate.
pub(crate) fn within(rate: f64, time: f64) -> f64 {
    0.0 - (-rate * time).exp_m1()
}

impl PeriodicTest {
    /// From its 5 or 11 arguments, with the time at which it is wanted.
    pub(crate) fn of(arguments: &[f64]) -> Option<(Self, f64)> {
        let all = match *arguments {
            [rate, repair, interval, first, time] => {
                [rate, rate, repair, interval, first, 0.0, 0.0, 1.0, 1.0, 0.0, time]
            }
            _ => arguments.try_into().ok()?,
        };
        let [
            rate,
            rate_in_test,
            repair_rate,
            interval,
            first_test,
            on_demand,
            duration,
            serves,
            coverage,
            bad_restart,
            time,
        ] = all;
        let serves_in_test = serves != 0.0;
        let test = Self {
            rate,
            rate_in_test,
            repair_rate,
            interval,
            first_test,
            on_demand,
            duration,
            serves_in_test,
            coverage,
            bad_restart,
        };
        Some((test, time))
    }

    /// The chance that a repair ends within a time, and that the component is failed again at its end.
    fn fails_after_repair(&self, time: f64) -> f64 {
        let (repaired, gap) = (within(self.repair_rate, time), (self.repair_rate - self.rate).abs());
        let span = if gap > 0.0 { within(gap, time) / gap } else { time };
        let still_works = self.repair_rate * (-self.rate.min(self.repair_rate) * time).exp() * span;
        repaired - (1.0 - self.bad_restart) * still_works
    }

    fn waiting(&self, State { failed, in_repair }: State, time: f64) -> State {
        State {
            failed: failed
                + (1.0 - failed - in_repair) * within(self.rate, time)
                + in_repair * self.fails_after_repair(time),
            in_repair: in_repair * (1.0 - within(self.repair_rate, time)),
        }
    }

    fn tested(&self, State { failed, in_repair }: State, time: f64) -> State {
        let new = self.on_demand + (1.0 - self.on_demand) * within(self.rate_in_test, time);
        let under_test = failed + (1.0 - failed - in_repair) * new;
        State {
            failed: (1.0 - self.coverage) * under_test + in_repair * self.fails_after_repair(time),
            in_repair: self.coverage * under_test + in_repair * (1.0 - within(self.repair_rate, time)),
        }
    }

    /// The chance that it does not serve at a time. It has no value if the tests overlap.
    pub(crate) fn unavailability(&self, time: f64) -> f64 {
        let (mut state, since) =
            (State { failed: within(self.rate, self.first_test), in_repair: 0.0 }, time - self.first_test);
        if since <= 0.0 || self.duration > self.interval {
            return if since <= 0.0 { within(self.rate, time) } else { f64::NAN };
        }
        let tests = (since / self.interval).ceil() - 1.0;
        let next = |state| self.waiting(self.tested(state, self.duration), self.interval - self.duration);
        state = (0..tests.min(MOST_TESTS) as usize).fold(state, |state, _| next(state));
        if tests > MOST_TESTS && (next(state).failed - state.failed).abs() > 1e-12 * state.failed {
            return f64::NAN;
        }
        let last = since - tests * self.interval;
        let State { failed, in_repair } = match last - self.duration {
            after if after > 0.0 => self.waiting(self.tested(state, self.duration), after),
            _ if self.serves_in_test => self.tested(state, last),
            // Only one that comes back from repair misses the test, and so can serve.
            _ => {
                return 1.0
                    - state.in_repair * (within(self.repair_rate, last) - self.fails_after_repair(last));
            }
        };
        failed + in_repair
    }
}

#[cfg(test)]
mod tests {
    use super::PeriodicTest;

    #[test]
    fn a_long_history_has_a_value_only_if_it_is_steady() {
        let after_a_million_tests = |coverage: f64| {
            let (test, time) =
                PeriodicTest::of(&[1e-7, 1e-7, 1e9, 1.0, 1.0, 0.0, 0.0, 1.0, coverage, 0.0, 1e6 + 0.5])
                    .unwrap();
            test.unavailability(time)
        };
        // With every failure found and mended at once, it has had half an hour in which to fail.
        assert!((after_a_million_tests(1.0) / 0.5e-7 - 1.0).abs() < 1e-6);
        assert!(after_a_million_tests(0.0).is_nan());
    }
}
