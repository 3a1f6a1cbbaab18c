//! The user's names, as C and C++ can take them.

use rustc_hash::FxHashSet;

/// Keywords of either language, and macros or types that the usual headers define.
const RESERVED: &str = "\
    alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t \
    char32_t class co_await co_return co_yield compl complex concept const const_cast consteval \
    constexpr constinit continue decltype default delete do double dynamic_cast else enum explicit \
    export extern false float for friend goto if imaginary inline int long mutable namespace new \
    noexcept noreturn not not_eq nullptr operator or or_eq private protected public register \
    reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast \
    struct switch template this thread_local throw true try typedef typeid typename typeof \
    typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq \
    _Alignas _Alignof _Atomic _BitInt _Bool _Complex _Generic _Imaginary _Noreturn _Pragma \
    _Static_assert _Thread_local \
    int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t \
    NULL EOF NAN INFINITY errno stdin stdout stderr linux unix \
    INT8_MIN INT8_MAX INT16_MIN INT16_MAX INT32_MIN INT32_MAX INT64_MIN INT64_MAX UINT8_MAX \
    UINT16_MAX UINT32_MAX UINT64_MAX INT_MIN INT_MAX UINT_MAX SIZE_MAX";

/// Whether the text can start the names of symbols.
pub fn is_c_name(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// The names in one C scope.
#[derive(Default)]
pub struct Names(FxHashSet<String>);

impl Names {
    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// `wanted`, with `_` after it until it is neither reserved nor taken. `%IX0.1` is `IX0_1`.
    pub fn claim(&mut self, wanted: &str) -> String {
        let letters = wanted.chars().filter(|letter| *letter != '%');
        let mut name: String = letters
            .map(|c| if c.is_ascii_alphanumeric() || !c.is_ascii() { c } else { '_' })
            .collect();
        if RESERVED.split(' ').any(|word| word == name) {
            name.push('_');
        }
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}
