/* Functions as the user knows them: their source names, and what the user asked for each. */
#ifndef MEMO_PASS_NAMES_H
#define MEMO_PASS_NAMES_H

#include "impls/pass/llvm.h"

#include <cstdlib>

namespace memo
{

/* flang names every module so, whatever its file. */
inline bool isFortran(const Module &module)
{
    return module.getSourceFileName() == "FIRModule";
}

/* flang writes its integer powers and some array operations into the module. */
inline bool isCompilersOwn(const Function &function)
{
    return function.getName().starts_with("__mlir_") || function.getName().starts_with("_FortranA");
}

/* Qualified, but without parameters: overloads and instances of a template share a name. */
inline std::string cxxName(const std::string &symbol)
{
    ItaniumPartialDemangler demangler;
    if (demangler.partialDemangle(symbol.c_str()) || !demangler.isFunction())
        return demangle(symbol);
    auto take = [](char *allocated) {
        std::string text = allocated ? allocated : "";
        std::free(allocated);
        return text;
    };
    std::string scope = take(demangler.getFunctionDeclContextName(nullptr, nullptr));
    std::string name = take(demangler.getFunctionBaseName(nullptr, nullptr));
    std::string whole = scope.empty() ? name : scope + "::" + name;
    StringRef nameless = "(anonymous namespace)::";
    for (size_t at; (at = whole.find(nameless)) != std::string::npos;)
        whole.erase(at, nameless.size());
    return whole;
}

/* MEMO_STATS writes it into JSON as it is. */
inline std::string sourceName(const GlobalValue &global)
{
    StringRef symbol = GlobalValue::dropLLVMManglingEscape(global.getName()).split('.').first;
    std::string name = symbol.str();
    if (symbol.starts_with("_Z"))
        name = cxxName(name);
    else if (symbol.starts_with("_Q")) /* flang marks the parts of a name with capitals */
        name = symbol.substr(symbol.find_last_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ") + 1).str();
    else if (symbol.ends_with("_") && isFortran(*global.getParent()))
        name.pop_back();
    erase_if(name, [](unsigned char c) { return c == '"' || c == '\\' || c < ' '; });
    return name;
}

/* Clang names a static local "function.variable". */
inline std::string variableName(const GlobalVariable &global)
{
    auto [before, after] = global.getName().split('.');
    return after.empty() || isDigit(after[0]) ? sourceName(global) : after.split('.').first.str();
}

/* The driver passes its flags on in the environment. */
inline StringRef setting(const char *variable)
{
    const char *value = std::getenv(variable);
    return value ? value : "";
}

inline StringRef chosenStrategy()
{
    return setting("MEMO_PASS_STRATEGY").empty() ? "adaptive" : setting("MEMO_PASS_STRATEGY");
}

inline StringRef profileToWrite()
{
    return setting("MEMO_PASS_PROFILE_GENERATE");
}

inline StringRef profileToRead()
{
    return setting("MEMO_PASS_PROFILE_USE");
}

/* The profile then decides on all that the user has not forced. */
inline bool isProfileGuided()
{
    return !profileToWrite().empty() || !profileToRead().empty();
}

/* The annotations "memo" and "no_memo", and the driver's -fmemo-functions and -fmemo-exclude. */
class Wishes
{
  public:
    explicit Wishes(Module &module) : ignoresCase(isFortran(module))
    {
        readList("MEMO_PASS_FORCE", forced);
        readList("MEMO_PASS_FORBID", forbidden);
        readAnnotations(module);
    }

    bool forces(StringRef name) const
    {
        return forced.contains(name);
    }

    bool forbids(StringRef name) const
    {
        return forbidden.contains(name);
    }

    bool forces(const Function &function) const
    {
        return !forbids(function) && (function.hasFnAttribute("memo-forced") ||
                                      (!forced.empty() && forces(sourceName(function))));
    }

    bool forbids(const Function &function) const
    {
        return function.hasFnAttribute("memo-forbidden") ||
               (!forbidden.empty() && forbids(sourceName(function)));
    }

  private:
    bool ignoresCase;
    StringSet<> forced, forbidden;

    void readList(const char *variable, StringSet<> &names) const
    {
        SmallVector<StringRef> items;
        SplitString(setting(variable), items, ", ");
        for (StringRef item : items)
            names.insert(ignoresCase ? item.lower() : item.str());
    }

    static void readAnnotations(Module &module)
    {
        GlobalVariable *list = module.getNamedGlobal("llvm.global.annotations");
        if (!list || !list->hasInitializer())
            return;
        for (Value *item : list->getInitializer()->operands()) {
            auto *annotation = cast<Constant>(item);
            auto *function = dyn_cast<Function>(annotation->getOperand(0)->stripPointerCasts());
            StringRef text;
            if (!function || !getConstantStringInfo(annotation->getOperand(1), text))
                continue;
            if (text == "memo" || text == "no_memo")
                function->addFnAttr(text == "memo" ? "memo-forced" : "memo-forbidden");
        }
    }
};

} // namespace memo

#endif
