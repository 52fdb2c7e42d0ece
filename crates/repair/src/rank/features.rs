//! What the ranker looks at. Each feature has a prior weight, towards which a fit is drawn where the examples say little.

macro_rules! features {
    ($($group:ident { $($(#[$doc:meta])* $name:ident = $prior:expr,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($($(#[$doc])* $name,)*)* }

        impl Feature {
            pub const ALL: &[Feature] = &[$($(Feature::$name,)*)*];

            pub fn group(self) -> Group {
                match self { $($(Feature::$name => Group::$group,)*)* }
            }

            pub fn prior(self) -> f32 {
                match self { $($(Feature::$name => $prior,)*)* }
            }
        }
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// Read from the changed tokens alone, so the search orders its edits by these.
    Spelling,
    /// Read from the code around the changes.
    Place,
    /// Read from runs.
    Behaviour,
    /// Signs that the program works by a trick. With too many of these, a fix is not shown.
    Trick,
}

features! {
    Spelling {
        /// `<` for `<=`.
        Boundary = 1.0,
        /// `=` for `==`, or the reverse.
        Equals = 1.0,
        Text = 1.0,
        Quoting = 1.0,
        Address = 1.0,
        Name = 2.0,
        Type = 2.0,
        NumberByOne = 2.0,
        Number = 2.5,
        ToReal = 2.0,
        /// A `+ 1` too many or too few.
        ByOne = 2.0,
        /// `<` for `>`, or `==` for `!=`.
        Opposite = 3.0,
        /// A test of order for one of equality, or the reverse.
        OtherComparison = 4.0,
        Joining = 2.5,
        Operator = 3.0,
        NumberToName = 3.0,
        OtherSwap = 3.0,
        Negation = 6.0,
        DigitShift = 2.0,
        Clearing = 5.0,
        Terminator = 3.0,
        /// A declaration gets a value.
        FirstValue = 1.5,
        Clause = 3.2,
        ClauseToken = 0.25,
        Removal = 2.0,
        RemovedToken = 0.15,
        /// Only parentheses or braces are added or taken away.
        Bracket = 1.0,
        Code = 1.0,
        /// Of other new code: each of its first few tokens, and each after those.
        EarlyToken = 0.7,
        LateToken = 0.5,
        /// The new code is a whole statement of this kind.
        NewIf = -1.5,
        NewJump = -0.5,
        NewPrint = -1.0,
        NewAssignment = -0.5,
        /// Each end of a move or a swap.
        Moved = 2.5,
        /// The same tokens in another order, perhaps with products for quotients.
        Reordered = 3.5,
        /// A change that has been made once already. After two such it is a habit, and free.
        Repeated = 0.7,
        /// It stands for all the textbook fixes of known mistakes, where they take much code.
        Textbook = 4.0,
    }
    Place {
        /// Each further line with a change unlike the others, and each further function.
        Line = 1.0,
        Function = 0.5,
        /// It is in a function that calls another of the student's, and may only make up for a mistake there.
        InCaller = 1.5,
        InLoopHead = 0.0,
        InCondition = 0.3,
        InDeclaration = 0.3,
        InReturn = 0.3,
        /// In what is printed, its text aside.
        InPrint = 1.6,
        /// In the place that a value is read into.
        InRead = 2.0,
        InTarget = 0.7,
        /// In the size of a block from the heap, where more room may only hide a loop that goes too far.
        InSize = 4.0,
        /// A variable that was printed as it was worked out is corrected only as it is printed.
        AtTheSymptom = 1.5,
        /// One name for another with another type, with another role, or with nothing alike in its spelling.
        OtherType = 1.0,
        OtherRole = 1.0,
        OtherSpelling = 0.3,
        /// A variable that the statement did not have, or a function that the program did not call.
        StrangeName = 0.4,
        /// A number in place of a constant that the student has named.
        BareNumber = 2.0,
        NewVariable = 2.0,
        /// How little of the changed code is written so in the reference or a neighbour, and how much was before.
        UnlikeReference = 1.5,
        WasLikeReference = 1.5,
        /// The same for the rest of the student's own program.
        UnlikeOwn = 1.0,
        WasLikeOwn = 1.0,
        /// The same by how many of the class write it so.
        Unusual = 2.0,
        WasUsual = 2.0,
        /// Whether it is anything but the textbook fixes of known mistakes.
        NotTextbook = 2.0,
        /// A test that the probes take one way, which may only have a rare case.
        OneWayTest = 1.5,
        UnusedVariable = 2.0,
        /// It leaves a clause, braces or a statement that can go.
        Needless = 3.0,
        /// It leaves what looks like a known mistake, and makes up for it elsewhere.
        Evasion = 4.5,
    }
    Behaviour {
        /// How little the runs that reach the change are the ones that fail.
        Unsuspected = 1.0,
        /// The share of the right runs in which it changes some value.
        Disturbance = 0.3,
        /// How far the variables still are from their partners in the reference.
        OutOfStep = 4.0,
        /// It comes after the statement at which a variable first parts from its partner.
        AfterParting = 1.0,
    }
    Trick {
        DeadStatement = 5.0,
        /// The test of an `if` or a loop comes out the same on every probe.
        ConstantCondition = 4.0,
        /// A loop that went round no longer does.
        SinglePass = 6.0,
        Hollow = 6.0,
        BareBlock = 8.0,
        Leak = 12.0,
        /// A `scanf` that would wait at a keyboard, or `&&` bare within `||`.
        Habit = 4.0,
        /// A comparison or a `!` is calculated with.
        TruthAsNumber = 8.0,
        /// A wider cast whose result goes back into the narrow type.
        IdleCast = 8.0,
        /// A variable becomes a counter or an index, or an array is now written to.
        NewJob = 6.0,
        /// Each loop that is added.
        NewLoop = 1.5,
        /// A loop's counter moves away from its bound.
        Runaway = 8.0,
        /// A second variable or function is borrowed beside the student's own of that name.
        Twin = 5.0,
        /// Each token in a long stretch of a right program that the student did not write.
        PastedToken = 0.15,
        /// Each token of the student's working, past the first few in one stretch, that gives way to another.
        ReplacedToken = 0.5,
        /// A variable that the student worked out gives way to more than a few tokens of new code.
        Abandoned = 3.5,
        /// Each line whose change does harm by itself, and so only makes up for the others.
        Entangled = 1.4,
        /// Each line of the starter that is changed.
        InStarter = 2.2,
    }
}

impl Feature {
    pub fn needs_reference(self) -> bool {
        matches!(self, Feature::UnlikeReference | Feature::WasLikeReference | Feature::PastedToken)
    }
}

/// How much of each feature a fix has.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Features(pub Vec<(Feature, f32)>);

impl Features {
    pub fn add(&mut self, feature: Feature, amount: f32) {
        match self.0.iter_mut().find(|known| known.0 == feature) {
            Some(known) => known.1 += amount,
            None if amount != 0.0 => self.0.push((feature, amount)),
            None => {}
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.0.iter().any(|known| known.0 == feature)
    }

    pub fn amount(&self, feature: Feature) -> f32 {
        self.0.iter().find(|known| known.0 == feature).map_or(0.0, |known| known.1)
    }

    pub fn count(&mut self, feature: Feature, count: usize) {
        self.add(feature, count as f32);
    }

    pub fn flag(&mut self, feature: Feature, holds: bool) {
        self.count(feature, holds.into());
    }
}
