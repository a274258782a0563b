// The engine of a Stan program.
#pragma once

#include "engine/engine.hpp"

namespace kermack::engine {

/// A run keeps a program's included files as it keeps tables, under names that begin so.
inline constexpr std::string_view include_prefix = "include:";

std::unique_ptr<const Engine> program_engine(const model::Definition& definition);

}  // namespace kermack::engine
