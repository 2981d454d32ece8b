<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="cart" tests="3">
    <testcase classname="Cart" name="adds" time="0.021"/>
    <testcase classname="Cart" name="checksOut" time="1.5">
      <failure message="expected &lt;paid&gt;, got &lt;open&gt;">at Cart.checksOut(Cart.java:41)</failure>
    </testcase>
    <testcase classname="Cart" name="empties" time="0.3"/>
    <system-out>3 carts made</system-out>
  </testsuite>
  <testsuite name="search" tests="2">
    <testcase classname="Search" name="finds" time="12.25"/>
    <testcase classname="Search" name="ranks"><skipped/></testcase>
  </testsuite>
</testsuites>
