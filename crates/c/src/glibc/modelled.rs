//! The part of the standard library that has a meaning here.

use crate::Math;
use crate::library::{CharClass, Library};
use crate::types::{IntType, Length, Type};

pub(super) const FUNCTIONS: &[(&str, Library)] = &[
    ("printf", Library::Printf),
    ("fprintf", Library::Fprintf),
    ("sprintf", Library::Sprintf),
    ("snprintf", Library::Snprintf),
    ("scanf", Library::Scanf),
    ("fscanf", Library::Fscanf),
    ("sscanf", Library::Sscanf),
    ("getchar", Library::Getchar),
    ("fgetc", Library::Fgetc),
    ("ungetc", Library::Ungetc),
    ("gets", Library::Gets),
    ("fgets", Library::Fgets),
    ("putchar", Library::Putchar),
    ("fputc", Library::Fputc),
    ("puts", Library::Puts),
    ("fputs", Library::Fputs),
    ("fflush", Library::Fflush),
    ("feof", Library::Feof),
    ("strlen", Library::Strlen),
    ("strcpy", Library::Strcpy),
    ("strncpy", Library::Strncpy),
    ("strcat", Library::Strcat),
    ("strncat", Library::Strncat),
    ("strcmp", Library::Strcmp),
    ("strncmp", Library::Strncmp),
    ("strcasecmp", Library::Strcasecmp),
    ("strchr", Library::Strchr),
    ("strrchr", Library::Strrchr),
    ("strstr", Library::Strstr),
    ("strspn", Library::Strspn),
    ("strcspn", Library::Strcspn),
    ("strtok", Library::Strtok),
    ("strdup", Library::Strdup),
    ("memset", Library::Memset),
    ("memcpy", Library::Memcpy),
    ("memmove", Library::Memmove),
    ("memcmp", Library::Memcmp),
    ("tolower", Library::Tolower),
    ("toupper", Library::Toupper),
    ("abs", Library::Abs),
    ("atoi", Library::Atoi),
    ("atof", Library::Atof),
    ("strtol", Library::Strtol),
    ("strtod", Library::Strtod),
    ("malloc", Library::Malloc),
    ("calloc", Library::Calloc),
    ("realloc", Library::Realloc),
    ("free", Library::Free),
    ("exit", Library::Exit),
    ("abort", Library::Abort),
    ("getc", Library::Fgetc),
    ("putc", Library::Fputc),
    ("labs", Library::Abs),
    ("llabs", Library::Abs),
    ("atol", Library::Atoi),
    ("atoll", Library::Atoi),
    ("strtoll", Library::Strtol),
    ("strtof", Library::Strtod),
    ("strtoul", Library::Strtoul),
    ("strtoull", Library::Strtoul),
    ("rand", Library::Rand),
    ("srand", Library::Srand),
    ("random", Library::Rand),
    ("srandom", Library::Srand),
    ("vprintf", Library::Vprintf),
    ("vfprintf", Library::Vfprintf),
    ("vsnprintf", Library::Vsnprintf),
    ("fopen", Library::Fopen),
    ("fclose", Library::Fclose),
    ("fread", Library::Fread),
    ("fwrite", Library::Fwrite),
    ("fseek", Library::Fseek),
    ("ftell", Library::Ftell),
    ("ferror", Library::Ferror),
    ("clearerr", Library::Clearerr),
    ("remove", Library::Remove),
    ("setvbuf", Library::Setvbuf),
    ("setjmp", Library::Setjmp),
    ("longjmp", Library::Longjmp),
    ("isalnum", Library::Is(CharClass::Alnum)),
    ("isalpha", Library::Is(CharClass::Alpha)),
    ("isblank", Library::Is(CharClass::Blank)),
    ("iscntrl", Library::Is(CharClass::Cntrl)),
    ("isdigit", Library::Is(CharClass::Digit)),
    ("isgraph", Library::Is(CharClass::Graph)),
    ("islower", Library::Is(CharClass::Lower)),
    ("isprint", Library::Is(CharClass::Print)),
    ("ispunct", Library::Is(CharClass::Punct)),
    ("isspace", Library::Is(CharClass::Space)),
    ("isupper", Library::Is(CharClass::Upper)),
    ("isxdigit", Library::Is(CharClass::Xdigit)),
    ("sqrt", Library::Math(Math::Sqrt)),
    ("cbrt", Library::Math(Math::Cbrt)),
    ("pow", Library::Math(Math::Pow)),
    ("fabs", Library::Math(Math::Fabs)),
    ("floor", Library::Math(Math::Floor)),
    ("ceil", Library::Math(Math::Ceil)),
    ("round", Library::Math(Math::Round)),
    ("trunc", Library::Math(Math::Trunc)),
    ("fmod", Library::Math(Math::Fmod)),
    ("fmin", Library::Math(Math::Fmin)),
    ("fmax", Library::Math(Math::Fmax)),
    ("hypot", Library::Math(Math::Hypot)),
    ("exp", Library::Math(Math::Exp)),
    ("log", Library::Math(Math::Log)),
    ("log2", Library::Math(Math::Log2)),
    ("log10", Library::Math(Math::Log10)),
    ("sin", Library::Math(Math::Sin)),
    ("cos", Library::Math(Math::Cos)),
    ("tan", Library::Math(Math::Tan)),
    ("asin", Library::Math(Math::Asin)),
    ("acos", Library::Math(Math::Acos)),
    ("atan", Library::Math(Math::Atan)),
    ("atan2", Library::Math(Math::Atan2)),
    ("sinh", Library::Math(Math::Sinh)),
    ("cosh", Library::Math(Math::Cosh)),
    ("tanh", Library::Math(Math::Tanh)),
    ("exp2", Library::Math(Math::Exp2)),
    ("rint", Library::Math(Math::Rint)),
    ("nearbyint", Library::Math(Math::Rint)),
    ("copysign", Library::Math(Math::Copysign)),
];

/// What the headers' macros and `runtime` are written with.
const INTRINSICS: [(&str, Library); 3] =
    [("__errno", Library::Errno), ("__next_argument", Library::NextArgument), ("__unmodelled", Library::Unmodelled)];

pub(crate) fn function(name: &str) -> Option<Library> {
    let find =
        |name: &str| FUNCTIONS.iter().chain(&INTRINSICS).find(|function| function.0 == name).map(|function| function.1);
    find(name).or_else(|| find(name.strip_suffix(['f', 'l'])?).filter(|found| matches!(found, Library::Math(_))))
}

/// Whether gcc knows the function's prototype even when no header declares it.
pub(crate) fn is_built_in(function: Library) -> bool {
    use Library::*;
    !matches!(
        function,
        Getchar | Fgetc | Ungetc | Gets | Fgets | Fflush | Feof | Strtok | Atoi | Atof | Strtol | Strtod
    ) && !matches!(
        function,
        Strtoul
            | Rand
            | Srand
            | Fopen
            | Fclose
            | Fread
            | Fseek
            | Ftell
            | Ferror
            | Clearerr
            | Remove
            | Setvbuf
            | Setjmp
            | Longjmp
    )
}

pub(crate) fn typedef(name: &str) -> Option<Type> {
    Some(Type::Int(match name {
        "FILE" => return Some(Type::Void),
        "string" => return Some(Type::Pointer(Type::CHAR.into())),
        "va_list" => return Some(Type::Array(Type::Pointer(Type::LONG.into()).into(), Length::Fixed(1))),
        "jmp_buf" => return Some(Type::Array(Type::LONG.into(), Length::Fixed(25))),
        "int_least8_t" | "int_fast8_t" => IntType::I8,
        "uint_least8_t" | "uint_fast8_t" => IntType::U8,
        "int_least16_t" => IntType::I16,
        "uint_least16_t" => IntType::U16,
        "int_least32_t" => IntType::I32,
        "uint_least32_t" => IntType::U32,
        "int_least64_t" | "int_fast16_t" | "int_fast32_t" | "int_fast64_t" | "time_t" | "clock_t" | "off_t" => {
            IntType::I64
        }
        "uint_least64_t" | "uint_fast16_t" | "uint_fast32_t" | "uint_fast64_t" => IntType::U64,
        "int8_t" => IntType::I8,
        "uint8_t" => IntType::U8,
        "int16_t" => IntType::I16,
        "uint16_t" | "ushort" => IntType::U16,
        "int32_t" => IntType::I32,
        "uint32_t" | "uint" => IntType::U32,
        "int64_t" | "ssize_t" | "ptrdiff_t" | "intptr_t" | "intmax_t" => IntType::I64,
        "uint64_t" | "size_t" | "ulong" | "uintptr_t" | "uintmax_t" => IntType::U64,
        _ => return None,
    }))
}

/// The parameters and the body of a header's function macro.
pub(crate) fn function_macro(name: &str) -> Option<&'static str> {
    Some(match name {
        "va_start" => "(list, last) ((void)((list)[0] = __arguments))",
        "va_arg" => "(list, type) (*(type *)__next_argument(list, (type *)0))",
        "va_copy" => "(to, from) ((void)((to)[0] = (from)[0]))",
        "va_end" => "(list) ((void)0)",
        "offsetof" => "(type, member) ((unsigned long)&((type *)0)->member)",
        "static_assert" | "_Static_assert" => "(claim, ...) typedef char __static_assertion[(claim) ? 1 : -1]",
        "INT8_C" | "INT16_C" | "INT32_C" | "UINT8_C" | "UINT16_C" => "(number) number",
        "UINT32_C" => "(number) number##U",
        "INT64_C" | "INTMAX_C" => "(number) number##L",
        "UINT64_C" | "UINTMAX_C" => "(number) number##UL",
        _ => return None,
    })
}

/// What a header's object macro stands for.
pub(crate) fn macro_body(name: &str) -> Option<&'static str> {
    Some(match name {
        "NULL" => "((void *)0)",
        "bool" => "_Bool",
        "noreturn" => "_Noreturn",
        "errno" => "(*(int *)__errno())",
        "CLOCKS_PER_SEC" => "1000000L",
        "CHAR_MIN" | "SCHAR_MIN" | "INT8_MIN" => "(-128)",
        "SHRT_MIN" | "INT16_MIN" | "MINSHORT" => "(-32768)",
        "INT_MAX" | "INT32_MAX" | "RAND_MAX" | "MAXINT" => "2147483647",
        "INT_MIN" | "INT32_MIN" | "MININT" => "((int)-2147483648)",
        "UINT_MAX" | "UINT32_MAX" => "4294967295U",
        "LONG_MAX" | "LLONG_MAX" | "INT64_MAX" | "MAXLONG" => "9223372036854775807L",
        "LONG_MIN" | "LLONG_MIN" | "INT64_MIN" | "MINLONG" => "((long)9223372036854775808UL)",
        "ULONG_MAX" | "ULLONG_MAX" | "UINT64_MAX" | "SIZE_MAX" => "18446744073709551615UL",
        "UCHAR_MAX" | "UINT8_MAX" => "255",
        "USHRT_MAX" | "UINT16_MAX" => "65535",
        "NAN" => "(-(0.0F / 0.0F))",
        "FLT_MAX" | "MAXFLOAT" => "3.4028234663852886e38F",
        "FLT_MIN" | "MINFLOAT" => "1.1754943508222875e-38F",
        "FLT_EPSILON" => "1.1920928955078125e-7F",
        "FLT_DIG" => "6",
        "DBL_MAX" | "MAXDOUBLE" => "1.7976931348623157e308",
        "DBL_MIN" | "MINDOUBLE" => "2.2250738585072014e-308",
        "DBL_EPSILON" => "2.220446049250313e-16",
        "DBL_DIG" => "15",
        "INFINITY" | "HUGE_VALF" => "1e10000F",
        "HUGE_VAL" => "1e10000",
        "and" => "&&",
        "or" => "||",
        "not" => "!",
        "not_eq" => "!=",
        "xor" => "^",
        "bitand" => "&",
        "bitor" => "|",
        "compl" => "~",
        _ => return super::entry(name).map(|entry| entry.value).filter(|value| !value.is_empty()),
    })
}
