//! The functions of the standard library that are modelled.
//! Those that are written in C are in `runtime`.

use super::typed::FunctionId;
use crate::Math;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Library {
    /// The macro. Its one argument is a condition.
    Assert,
    Printf,
    Fprintf,
    Sprintf,
    Snprintf,
    Scanf,
    Fscanf,
    Sscanf,
    Getchar,
    /// Also `getc`.
    Fgetc,
    Ungetc,
    Gets,
    Fgets,
    Putchar,
    /// Also `putc`.
    Fputc,
    Puts,
    Fputs,
    Fflush,
    Feof,
    Strlen,
    Strcpy,
    Strncpy,
    Strcat,
    Strncat,
    Strcmp,
    Strncmp,
    Strcasecmp,
    Strchr,
    Strrchr,
    Strstr,
    Strspn,
    Strcspn,
    Strtok,
    Strdup,
    Memset,
    Memcpy,
    Memmove,
    Memcmp,
    /// `isdigit` and its like, as glibc's macros answer: with the class's bit, not with 1.
    Is(CharClass),
    Tolower,
    Toupper,
    /// `abs`, `labs` and `llabs`; the call's type tells which.
    Abs,
    /// `abs` with no prototype, on a floating-point number. Nothing converts that, so the function reads what another
    /// register was left with.
    GarbledAbs,
    /// `atoi`, `atol` and `atoll`; the call's type tells which.
    Atoi,
    Atof,
    Strtol,
    Strtod,
    Malloc,
    Calloc,
    Realloc,
    Free,
    Exit,
    Abort,
    /// The call's type tells `sqrt` from `sqrtf`.
    Math(Math),
    Strtoul,
    Rand,
    Srand,
    /// These three take a `va_list`.
    Vprintf,
    Vfprintf,
    Vsnprintf,
    Fopen,
    Fclose,
    Fread,
    Fwrite,
    Fseek,
    Ftell,
    Ferror,
    Clearerr,
    Remove,
    Setvbuf,
    Setjmp,
    Longjmp,
    /// The address of `errno`.
    Errno,
    /// The address of a function.
    AddressOf(FunctionId),
    /// A call of what the first argument points at.
    CallThrough,
    /// Stores the arguments for a `...` in the array that comes first, two words for each, and gives that array.
    PackArguments,
    /// `va_arg`: takes a `va_list` and a null pointer to the wanted type, and gives the argument's address.
    NextArgument,
    /// Says that a line with this on it is about to be read. It only guides the making of inputs.
    ExpectLine(Line),
    /// Ends the run as neither right nor wrong.
    Unmodelled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Line {
    Int,
    Long,
    Decimal,
    Character,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CharClass {
    Alnum,
    Alpha,
    Blank,
    Cntrl,
    Digit,
    Graph,
    Lower,
    Print,
    Punct,
    Space,
    Upper,
    Xdigit,
}

impl Library {
    /// Whether it may put an address where that is found again after the call.
    pub fn may_keep_a_pointer(self) -> bool {
        matches!(self, Self::Strtok | Self::Strtol | Self::Strtoul | Self::Strtod | Self::Memcpy | Self::Memmove)
    }
}

impl CharClass {
    /// The characters in the class, in the C locale.
    pub fn ranges(self) -> &'static [(u8, u8)] {
        match self {
            Self::Alnum => &[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')],
            Self::Alpha => &[(b'A', b'Z'), (b'a', b'z')],
            Self::Blank => &[(b'\t', b'\t'), (b' ', b' ')],
            Self::Cntrl => &[(0, 31), (127, 127)],
            Self::Digit => &[(b'0', b'9')],
            Self::Graph => &[(b'!', b'~')],
            Self::Lower => &[(b'a', b'z')],
            Self::Print => &[(b' ', b'~')],
            Self::Punct => &[(b'!', b'/'), (b':', b'@'), (b'[', b'`'), (b'{', b'~')],
            Self::Space => &[(b'\t', b'\r'), (b' ', b' ')],
            Self::Upper => &[(b'A', b'Z')],
            Self::Xdigit => &[(b'0', b'9'), (b'A', b'F'), (b'a', b'f')],
        }
    }

    /// What glibc answers for a member of the class.
    pub fn bit(self) -> i32 {
        match self {
            Self::Blank => 1,
            Self::Cntrl => 2,
            Self::Punct => 4,
            Self::Alnum => 8,
            Self::Upper => 256,
            Self::Lower => 512,
            Self::Alpha => 1024,
            Self::Digit => 2048,
            Self::Xdigit => 4096,
            Self::Space => 8192,
            Self::Print => 16384,
            Self::Graph => 32768,
        }
    }
}
