<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- Described in org.paneld.Panel1(5). -->
<node>
  <interface name="org.paneld.Panel1">
    <method name="SetBrightness">
      <arg name="percent" type="d" direction="in"/>
    </method>
    <method name="FadeBrightness">
      <arg name="percent" type="d" direction="in"/>
      <arg name="ms" type="u" direction="in"/>
    </method>
    <method name="StepBrightness">
      <arg name="steps" type="i" direction="in"/>
    </method>
    <method name="AdjustBrightness">
      <arg name="delta" type="d" direction="in"/>
      <arg name="ms" type="i" direction="in"/>
    </method>
    <method name="SetDimmed">
      <arg name="dimmed" type="b" direction="in"/>
    </method>
    <method name="FadeToDim">
      <arg type="u" name="ms" direction="in"/>
    </method>
    <method name="Reapply"/>
    <method name="SetAutoBrightness">
      <arg name="on" type="b" direction="in"/>
    </method>
    <method name="ForgetAutoCurve"/>
    <method name="Lease">
      <arg name="level" type="u" direction="in"/>
      <arg name="rate" type="s" direction="in"/>
    </method>
    <method name="TryRefresh">
      <arg name="running" type="b" direction="in"/>
    </method>
    <method name="SetRefreshMode">
      <arg name="mode" type="s" direction="in"/>
    </method>

    <method name="FadeToLevel">
      <arg type="u" name="level" direction="in"/>
      <arg type="i" name="ms" direction="in"/>
    </method>
    <method name="LeaseWithPicture">
      <arg type="u" name="level" direction="in"/>
      <arg type="d" name="percent" direction="in"/>
    </method>
    <method name="SetRefreshHz">
      <arg type="d" name="hz" direction="in"/>
    </method>
    <method name="Hold"/>

    <method name="GetChanges">
      <arg type="a(tsuds)" name="changes" direction="out"/>
    </method>
    <method name="GetHistory">
      <arg type="aa{sv}" name="changes" direction="out"/>
    </method>

    <property name="Connector" type="s" access="read"/>
    <property name="Vendor" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Product" type="q" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Names" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Width" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Height" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Profile" type="s" access="read"/>

    <property name="Backlight" type="s" access="read"/>
    <property name="BacklightReason" type="s" access="read"/>
    <property name="BacklightStatus" type="s" access="read"/>
    <property name="BacklightCode" type="s" access="read"/>
    <property name="Brightness" type="d" access="read"/>
    <property name="Level" type="u" access="read"/>
    <property name="AppliedLevel" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <property name="Dimmed" type="b" access="read"/>
    <property name="Leased" type="b" access="read"/>
    <property name="MinLevel" type="u" access="read"/>
    <property name="MaxLevel" type="u" access="read"/>
    <property name="MaxBrightness" type="u" access="read"/>
    <property name="BacklightKind" type="s" access="read"/>
    <property name="Linear" type="b" access="read"/>
    <property name="FloorApproximate" type="b" access="read"/>
    <property name="FloorDutyPercent" type="d" access="read"/>
    <property name="ResponseLearnt" type="b" access="read"/>
    <property name="EvenLevel" type="d" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <property name="DwellMs" type="d" access="read"/>

    <property name="PicturePercent" type="d" access="read"/>
    <property name="PictureStatus" type="s" access="read"/>
    <property name="PictureCode" type="s" access="read"/>
    <property name="DarkestPicturePercent" type="d" access="read"/>
    <property name="PictureByGamma" type="b" access="read"/>

    <property name="AutoBrightness" type="b" access="read"/>
    <property name="AmbientLux" type="d" access="read"/>
    <property name="AutoStatus" type="s" access="read"/>
    <property name="AutoCode" type="s" access="read"/>
    <property name="AutoPoints" type="a(dd)" access="read"/>
    <property name="DesktopAutoBrightness" type="b" access="read"/>
    <property name="IdleDimSec" type="u" access="read"/>
    <property name="IdleStatus" type="s" access="read"/>
    <property name="OnBattery" type="b" access="read"/>
    <property name="PowerState" type="s" access="read"/>
    <property name="PowerStatus" type="s" access="read"/>
    <property name="LightPercent" type="d" access="read"/>
    <property name="Holders" type="as" access="read"/>
    <property name="RefreshMode" type="s" access="read"/>
    <property name="RefreshStatus" type="s" access="read"/>
    <property name="RefreshCode" type="s" access="read"/>
    <property name="RefreshPending" type="b" access="read"/>
    <property name="RefreshHz" type="d" access="read"/>
    <property name="RefreshRates" type="ad" access="read"/>
    <property name="ReplacedHz" type="d" access="read"/>
    <property name="RefreshSwitch" type="s" access="read"/>
    <property name="RefreshTrial" type="b" access="read"/>
    <property name="Desktop" type="s" access="read"/>
    <property name="DesktopRoute" type="s" access="read"/>
    <property name="DesktopExtension" type="s" access="read"/>

    <property name="Settings" type="a(sss)" access="read"/>
    <property name="Warnings" type="as" access="read"/>
    <property name="Denials" type="as" access="read"/>
  </interface>
</node>
