// What is forced to disk, in which order, and what happens when the disk refuses.
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <functional>

#include "run/sample.hpp"
#include "table/file.hpp"

namespace {

/// If set, it is given the path of each file or folder that is forced, and returns an `errno` or 0.
std::function<int(const std::string&)> on_fsync;

}  // namespace

// This takes the place of the C library's function throughout the test program.
extern "C" int fsync(int file) {
  if (!on_fsync) return static_cast<int>(syscall(SYS_fsync, file));
  const int error =
      on_fsync(std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(file)));
  errno = error;
  return error == 0 ? 0 : -1;
}

namespace kermack::run {
namespace {

class Disk : public testing::Test {
 protected:
  void TearDown() override { on_fsync = nullptr; }

  /// Logs each forced path from the scratch folder, with a `+` if `sign` exists at that moment.
  void watch(const std::string& sign) {
    on_fsync = [this, sign](const std::string& path) {
      const std::string name =
          std::filesystem::path(path).lexically_relative(std::filesystem::canonical(root()));
      forced_.push_back(name + (std::filesystem::exists(scratch_.path(sign)) ? "+" : ""));
      return 0;
    };
  }
  [[nodiscard]] std::string root() const { return scratch_.path(""); }
  [[nodiscard]] std::size_t place_of(const std::string& entry) const {
    const auto found = std::find(forced_.begin(), forced_.end(), entry);
    EXPECT_NE(found, forced_.end()) << entry << " in " << testing::PrintToString(forced_);
    return found - forced_.begin();
  }

  Scratch scratch_;
  std::vector<std::string> forced_;
};

TEST_F(Disk, ARunIsForcedFromItsFilesUpToTheFoldersAbove) {
  watch("new/run/run.json");
  Claim claim(scratch_.path("new/run"), sample_inputs(scratch_), false);
  claim.begin(sample_results().record, "plan", false);
  EXPECT_TRUE(forced_.empty());
  claim.commit(sample_results());

  const std::set<std::string> files = listing(scratch_.path("new/run"));
  ASSERT_GT(files.size(), 10U);
  for (const std::string& file : files) {
    EXPECT_LT(place_of("new/run/.kermack-new/" + file), place_of("new/run"));
  }
  for (const std::string folder : {"", "/inputs", "/inputs/data", "/notes"}) {
    EXPECT_LT(place_of("new/run" + folder), place_of("new/run+"));
  }
  EXPECT_LT(place_of("new/run+"), place_of("new+"));
  EXPECT_LT(place_of("new/run+"), place_of(".+"));
  EXPECT_EQ(forced_.back(), "new/run+");
}

TEST_F(Disk, AddedFilesAreForced) {
  write_run(scratch_);
  watch("run/plots/a.svg");
  Run::open(scratch_.path("run")).add({{"plots/a.svg", "<svg/>"}});
  EXPECT_EQ(forced_,
            (std::vector<std::string>{"run/.kermack-new/plots/a.svg", "run/.kermack-new/run.json",
                                      "run+", "run/plots+", "run+"}));
}

TEST_F(Disk, ASingleFileIsForcedBeforeItTakesItsName) {
  watch("a/b/out.csv");
  table::make_folders(scratch_.path("a/b"));
  table::write_file(scratch_.path("a/b/out.csv"), "1\n");
  ASSERT_EQ(forced_.size(), 4U);
  EXPECT_EQ(forced_[0], ".");
  EXPECT_EQ(forced_[1], "a");
  EXPECT_TRUE(forced_[2].starts_with("a/b/.kermack-") && forced_[2].ends_with(".tmp"));
  EXPECT_EQ(forced_[3], "a/b+");
}

TEST_F(Disk, AFileSystemThatCannotForceIsNoError) {
  for (const int refusal : {EINVAL, ENOTSUP, ENOSYS}) {
    on_fsync = [refusal](const std::string&) { return refusal; };
    write_run(scratch_, true);
    EXPECT_EQ(Run::open(scratch_.path("run")).draws(), sample_results().draws);
    table::write_file(scratch_.path("out.csv"), std::to_string(refusal));
    EXPECT_EQ(scratch_.read("out.csv"), std::to_string(refusal));
  }
}

template <typename Work>
std::string disk_failure(Work work) {
  try {
    work();
  } catch (const InputError&) {
    return "it was blamed on the input";
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "nothing failed";
}

TEST_F(Disk, AFailureIsReportedAndLeavesWhatWasThere) {
  write_run(scratch_);
  const std::string out = scratch_.write("out.csv", "old");
  on_fsync = [](const std::string&) { return EIO; };
  EXPECT_TRUE(disk_failure([&] { write_run(scratch_, true, {}); }).ends_with("Input/output error"));
  EXPECT_EQ(Run::open(scratch_.path("run")).draws(), sample_results().draws);
  EXPECT_EQ(disk_failure([&] { table::write_file(out, "new"); }),
            "cannot write `" + out + "`: Input/output error");
  EXPECT_EQ(scratch_.read("out.csv"), "old");

  on_fsync = [](const std::string& path) { return path.ends_with("/run") ? ENOSPC : 0; };
  EXPECT_TRUE(disk_failure([&] { write_run(scratch_, true); }).ends_with("the disk is full"));
}

}  // namespace
}  // namespace kermack::run
